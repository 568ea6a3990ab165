"""From a scenario to verified paths. `pipeline` runs the stages, which are in `stages`."""
