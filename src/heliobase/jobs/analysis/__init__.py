"""Scoring the estimators and fitting sunshine models on a station's readings."""
