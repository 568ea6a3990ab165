"""Run as `python -m planner`."""

from planner.cli.main import main

if __name__ == "__main__":
    main(prog_name="planner")
