"""Tests that need BenchExec, TestCov or Chromium. scripts/test installs those and runs these."""
