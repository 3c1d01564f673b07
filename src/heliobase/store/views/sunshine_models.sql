-- A month's saved curve of clearness against relative sunshine.
SELECT
    station.name AS station,  -- station
    fit.month,  -- month: 1 to 12.
    fit.model,  -- model: angstrom or spline.
    fit.sunshine_source,  -- sunshine_source: recorder or dni: which sunshine it was fitted on, and is applied to.
    fit.days,  -- days: How many of the month's days it was fitted on.
    fit.knots,  -- knots: The relative sunshine at the ends of its segments.
    fit.coefficients,  -- coefficients: c3, c2, c1 and c0 of each segment in turn.
    fit.cv_rmse,  -- cv_rmse: Its cross-validated RMSE in the clearness index.
    fit.run_id  -- run_id: The run that saved it.
FROM sunshine_fit AS fit
JOIN station ON station.id = fit.station_id
