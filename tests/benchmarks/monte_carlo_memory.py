"""The command's peak memory at a million samples and at a hundred million."""

from measuring import OT_SLOPE, run_quietly

if __name__ == "__main__":
    for samples in ("1e6", "1e8"):
        peak = run_quietly(*OT_SLOPE, "run", "rigid-block", "--methods", "mc", "--samples", samples)
        print(f"{samples} samples: {peak:.1f} MiB")
