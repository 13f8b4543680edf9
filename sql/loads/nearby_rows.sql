-- The stored rows that a new file could repeat or correct, one copy of each. A replaced row is
-- among them, so that loading an old file again does not bring it back, unless that is asked for.
SET VARIABLE new_span = (SELECT {'first': min(start), 'last': max(start)} FROM incoming);

CREATE OR REPLACE TEMP TABLE pairs (
    new_id BIGINT,
    stored_id BIGINT,
    source_row BIGINT,
    start TIMESTAMP,
    stored_start TIMESTAMP,
    verdict VARCHAR,
    by_event_id BOOLEAN,
    repeats BOOLEAN
);

CREATE OR REPLACE TEMP VIEW nearby AS
FROM (
    SELECT *, true AS counts FROM interruptions
    UNION ALL
    SELECT *, false
    FROM interruptions_set_aside
    WHERE row_id IN (SELECT row_id FROM replacements) AND NOT getvariable('replacing')
    QUALIFY load_id = min(load_id) OVER (PARTITION BY row_id)
)
WHERE log_id = getvariable('log_id')
    AND load_id <> getvariable('load_id')
    AND start >= getvariable('new_span').first - INTERVAL 30 DAYS
    AND start <= getvariable('new_span').last + INTERVAL 30 DAYS;

SELECT count(*) FROM nearby;
