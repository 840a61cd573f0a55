"""What surrounds the panels: menus, files, the status bar, help and recovery."""
