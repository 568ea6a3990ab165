"""Tables, pictures, animations and reports."""
