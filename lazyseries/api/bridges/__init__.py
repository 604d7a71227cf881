"""The edge: bridges to optional packages. They import the core, which loads them only on use."""
