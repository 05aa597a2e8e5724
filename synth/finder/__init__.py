"""A horizontal dipole or a vertical frame as a direction finder over smooth ground (Millington, 1956).

The time factor is exp(+jωt). x is transverse (T), y runs from transmitter to receiver (L) and z is up (V).
"""
