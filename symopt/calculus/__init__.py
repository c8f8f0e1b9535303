"""Problems, their derivatives, and their stationary points."""
