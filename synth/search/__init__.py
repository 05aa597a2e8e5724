"""Optimisers that know no physics: Optuna chooses, SciPy refines, joblib spreads."""
