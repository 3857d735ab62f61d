"""Load and fault experiments on whole installations. They start their own servers, all on loopback."""
