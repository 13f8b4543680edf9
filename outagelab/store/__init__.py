"""The database: connections, migrations and running the queries in sql/."""
