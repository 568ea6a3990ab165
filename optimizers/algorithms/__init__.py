"""One algorithm to a file; `registry` names them."""
