"""What a course runs on: marking answers, building exercises and working problem sheets."""
