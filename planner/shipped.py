"""The scenarios that come with the package."""

from pathlib import Path


def scenario_folder() -> Path:
    """Where they are: inside the package once installed, and beside it in a checkout."""
    package = Path(__file__).resolve().parent
    installed = package / "examples"
    return installed if installed.is_dir() else package.parent / "scenarios"
