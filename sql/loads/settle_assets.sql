-- The newest register that lists an id says what it is. A retired asset that a newer register
-- no longer lists under its id stays: it is the predecessor of the one listed.
CREATE OR REPLACE TEMP TABLE judged_assets AS
WITH every AS (
    FROM (FROM assets UNION ALL BY NAME FROM assets_set_aside) WHERE log_id = getvariable('log_id')
)
SELECT
    *,
    EXISTS (
        FROM every AS newer
        WHERE newer.id = every.id
            AND newer.load_id > every.load_id
            AND (
                every.retired IS NULL
                OR newer.retired = every.retired
                OR newer.installed IS NOT DISTINCT FROM every.installed
                OR year(newer.installed) < year(every.retired)
            )
    ) AS superseded
FROM every;

DELETE FROM assets WHERE log_id = getvariable('log_id');
DELETE FROM assets_set_aside WHERE log_id = getvariable('log_id');

INSERT INTO assets BY NAME
SELECT * EXCLUDE (superseded) FROM judged_assets WHERE NOT superseded ORDER BY load_id, source_row;

INSERT INTO assets_set_aside BY NAME
SELECT * EXCLUDE (superseded) FROM judged_assets WHERE superseded;
