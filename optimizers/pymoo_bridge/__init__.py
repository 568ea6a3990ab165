"""pymoo's algorithms and problems behind this package's interface. pymoo is an optional extra."""
