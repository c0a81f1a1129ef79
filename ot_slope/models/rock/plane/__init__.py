"""Hoek and Bray's plane failure, with a tension crack."""
