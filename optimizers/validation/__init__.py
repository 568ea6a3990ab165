"""The papers' experiments as data, and what reruns and judges them."""
