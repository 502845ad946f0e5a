import pytest
import torch
from torch import nn

from arena.plugins.classifiers.hannun2019 import Hannun, PreActivationBlock, convolution


@torch.no_grad()
def test_the_published_size_and_cost():
    network, products = Hannun(leads=1, classes=4).eval(), []
    for layer in network.modules():
        if isinstance(layer, nn.Conv2d):
            layer.register_forward_hook(
                lambda layer, _, out: products.append(layer.weight.numel() * out.shape[-1])
            )
    assert network.body(torch.zeros(1, 1, 1, 256)).shape == (1, 256, 1, 1)
    assert sum(each.numel() for each in network.parameters()) == 10_466_148
    assert len(products) == 33
    assert sum(products) * 8960 / 256 == pytest.approx(2.43e9, abs=0.005e9)


@pytest.mark.filterwarnings("ignore:Using padding='same'")
def test_padding_is_torchs_same():
    pad, layer = convolution(2, 3)
    x = torch.randn(1, 2, 1, 40)
    expected = nn.functional.conv2d(x, layer.weight, layer.bias, padding="same")
    assert torch.allclose(layer(pad(x)), expected, atol=1e-5)


@pytest.mark.parametrize(
    ("number", "outputs", "shortcut"), [(2, 1, [[3, 4]]), (5, 2, [[1, 3, 4, 2], [0, 0, 0, 0]])]
)
def test_the_shortcut_is_pooled_or_gains_zeros(number, outputs, shortcut):
    block = PreActivationBlock(number, 1, outputs)
    nn.init.zeros_(block.inner[-1].weight)
    assert block(torch.tensor([[[[1.0, 3, 4, 2]]]]))[0, :, 0].tolist() == shortcut


@torch.no_grad()
def test_a_strip_gets_the_mean_of_its_recorded_steps():
    network, x = Hannun(1, 4, width=1).eval(), torch.randn(3, 1, 800)
    x[1, :, 300:], x[2] = 0, 0
    steps = network.dense(network.body(x[:, :, None, :768])[:, :, 0].transpose(1, 2))
    expected = torch.stack([steps[0].mean(dim=0), steps[1, :2].mean(dim=0), torch.zeros(4)])
    assert torch.allclose(network(x), expected, rtol=1e-3, atol=1e-3)
