"""Seeded cohorts of simulated patients, written as WFDB records.

They let the arena run without a download, and stand for conditions that no open database holds
in enough patients. A score on them shows that a method works, not what it is worth.
"""

from arena import Dataset, hookimpl

COHORTS = {
    "simulated-mitdb": "Simulated patients under the record names of MIT-BIH's DS1 and DS2",
    "simulated-acharya": "Simulated patients with the eight rhythms of Acharya et al. 2004",
    "simulated-dalal": "Simulated patients with the four conditions of Dalal and Birok",
    "simulated-abdul-jabbar": "Simulated patients with the five conditions of Abdul-Jabbar 2014",
}


@hookimpl
def arena_datasets() -> dict[str, Dataset]:
    simulator = "arena.plugins.simulators.cohorts:write_cohort"
    return {name: Dataset(title, simulator=simulator) for name, title in COHORTS.items()}
