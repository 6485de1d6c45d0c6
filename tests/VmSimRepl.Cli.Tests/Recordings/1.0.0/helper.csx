uint Where(uint address) => sim.Translate(address);
