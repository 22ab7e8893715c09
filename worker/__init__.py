"""The selector worker: it folds new answers in, clusters again, and refills the queue. Internal."""
