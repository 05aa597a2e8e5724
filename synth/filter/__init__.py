"""The lined coaxial harmonic filter (Sosin, 1956). Time factor exp(+jωt)."""
