// Only orders rows and picks what to show. Every figure is in the page already.

for (const table of document.querySelectorAll("table:has([data-loss])")) {
  const rows = [...table.tBodies[0].rows], heads = [...table.tHead.rows[0].cells];
  const menu = document.createElement("select"), label = document.createElement("label");

  // The first column stands for the order of the ranks. Rows without a figure stay last.
  const sortBy = (column, reversed) => {
    const loss = row => Number(column ? row.cells[column].dataset.loss : rows.indexOf(row));
    const sortable = row => !row.matches(".quoted") && !Number.isNaN(loss(row));
    const sorted = rows.filter(sortable).sort((a, b) => loss(a) - loss(b));
    if (reversed) sorted.reverse();
    table.tBodies[0].append(...sorted, ...rows.filter(row => !sortable(row)));
    heads.forEach(head => head.removeAttribute("aria-sort"));
    heads[column].setAttribute("aria-sort", "other");
    menu.value = column;
    table.dataset.bestFirst = reversed ? "" : column;
  };

  heads.forEach((head, column) => {
    if (column && !rows.some(row => row.cells[column].dataset.loss)) return;
    const button = document.createElement("button");
    button.textContent = head.textContent;
    button.onclick = () => sortBy(column, table.dataset.bestFirst === String(column));
    menu.add(new Option(column ? head.textContent : "rank", column));
    head.replaceChildren(button);
  });

  // A narrow screen shows no headings to press.
  menu.onchange = () => sortBy(Number(menu.value), false);
  label.className = "sorting";
  label.append("Sort by ", menu);
  table.parentElement.before(label);
}

for (const choice of document.querySelectorAll(".choice")) {
  const menus = [...choice.querySelectorAll("select")];
  const ids = [...menus[0].options].map(option => option.value);
  const show = () => {
    const [a, b] = menus.map(menu => menu.selectedIndex).sort((x, y) => x - y);
    location.replace(a === b ? "#same" : `#${ids[a]}.${ids[b]}`);
  };
  const follow = () => {
    const pair = location.hash.slice(1).split(".");
    const isNew = pair.some(id => !menus.some(menu => menu.value === id));
    if (pair.length === 2 && isNew && pair.every(id => ids.includes(id))) {
      menus.forEach((menu, at) => { menu.value = pair[at]; });
    }
  };
  choice.onchange = show;
  addEventListener("hashchange", follow);
  if (location.hash) follow(); else show();
}
