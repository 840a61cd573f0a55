"""What the engines are asked to run, and what they give back. Quick to import."""
