"""Daily clearness η = Q/Q₀ from relative sunshine ξ = n/N (Amendola, Santos and Paão 1985)."""
