"""Mathematics and documents as they are shown, and their spelling in other programs."""
