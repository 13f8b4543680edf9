INSERT INTO runs
SELECT
    coalesce(max(run_id), 0) + 1, $stored_at, $version, $network, $method, $seed, $years, $log,
    $settings, $result
FROM runs
RETURNING run_id
