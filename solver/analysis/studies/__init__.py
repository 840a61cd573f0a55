"""What is learnt by solving or sampling the model."""
