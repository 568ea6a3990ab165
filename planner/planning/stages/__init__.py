"""The stages of planning, in order: routes, optimizer, shape, time, verify, select."""
