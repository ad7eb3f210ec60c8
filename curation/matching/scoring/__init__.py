"""From the matchers' proposals to confidences, and to the mappings that are kept."""
