"""The live page of `ot-slope explore`: it runs a `Study` again at each change, and shows that."""
