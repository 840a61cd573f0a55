"""The plots, and the Trajectories and Errors tabs."""
