"""Values through poles, after Piponi, "On Removing Singularities from Rational Functions"."""
