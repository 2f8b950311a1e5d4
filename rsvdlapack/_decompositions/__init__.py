"""The restricted, generalized and product SVD, and their results."""
