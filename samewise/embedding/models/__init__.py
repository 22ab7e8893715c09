"""Running a model. BERT's and ViT's families run in NumPy, which spares users PyTorch; others need ONNX."""
