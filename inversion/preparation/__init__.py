"""What prepares a backend's input."""
