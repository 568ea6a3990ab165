"""From a scenario to verified paths: routes, optimize, polish, verify."""
