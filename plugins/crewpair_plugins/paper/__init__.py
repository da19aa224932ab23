"""The weekly problem of Lagerholm, Peterson and Söderberg: its solvers and its reducers."""
