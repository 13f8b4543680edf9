SELECT run_id, stored_at, version, network, method, seed, years, log FROM runs ORDER BY run_id
