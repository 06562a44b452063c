"""What all results share: tables for people, exports, and old pickles. Private."""
