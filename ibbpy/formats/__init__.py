"""Reading and writing files: models, answers, options and checkpoints."""
