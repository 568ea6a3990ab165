"""Problems, the ask/tell interface and the driver that runs it."""
