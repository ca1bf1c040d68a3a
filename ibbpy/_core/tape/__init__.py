"""The model as a flat DAG: evaluation, derivatives and HC4-Revise."""
