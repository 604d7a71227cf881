"""Bridges to optional packages, which are imported only when one of their values arrives."""
