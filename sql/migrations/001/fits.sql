-- The latest fit of a log. It is stale once the log's revision differs from `log_revision`.
CREATE TABLE fits (
    log_id INTEGER PRIMARY KEY,
    log_revision VARCHAR NOT NULL,
    fitted_at TIMESTAMP NOT NULL,  -- UTC
    version VARCHAR NOT NULL,  -- of the outagelab that fitted it
    document VARCHAR NOT NULL  -- JSON: settings, groups, models, draws and curves
);

-- The assets in service at the end of the fitted period.
CREATE TABLE fit_assets (
    log_id INTEGER NOT NULL,
    position BIGINT NOT NULL,
    id VARCHAR NOT NULL,
    type VARCHAR NOT NULL,
    group_id VARCHAR NOT NULL,
    age_years DOUBLE,  -- null where no date is known
    size DOUBLE NOT NULL  -- km where the group's hazard is per km, else 1
);

-- Rows of the log or the register that the fit could not use as they stand.
CREATE TABLE fit_findings (
    log_id INTEGER NOT NULL,
    position BIGINT NOT NULL,
    finding VARCHAR NOT NULL,
    file VARCHAR,
    source_row BIGINT,
    id VARCHAR
);
