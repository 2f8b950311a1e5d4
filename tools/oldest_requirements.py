"""Print the package's requirements at their lower bounds, and those of the tests as they are."""

import tomllib
from pathlib import Path

if __name__ == "__main__":
    with (Path(__file__).resolve().parents[1] / "pyproject.toml").open("rb") as file:
        project = tomllib.load(file)["project"]
    oldest = [requirement.replace(">=", "==") for requirement in project["dependencies"]]
    print(*oldest, *project["optional-dependencies"]["test"], sep="\n")
