"""Several variables: views, their average, and the choice among them."""
