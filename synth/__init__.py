"""Frozen design records, their physics, and optimisers that know no physics. SI units throughout."""
