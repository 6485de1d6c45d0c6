# What `vmsim debug` adds to gdb. The views are printed by vmsim, which has the machine, so they work after a crash too.
set pagination off
set confirm off
set breakpoint pending off

define upt
  shell sh "$VMSIM_FOLDER/view.sh" upt 0
end
document upt
Print the UPT's entries that are in use.
end

define lpt
  if $argc == 1
    eval "shell sh \"$VMSIM_FOLDER/view.sh\" lpt %lu", (unsigned long) ($arg0)
  else
    echo Write it as: lpt INDEX, with no spaces in the index.\n
  end
end
document lpt
lpt INDEX: print the entries in use of the LPT that UPT[INDEX] leads to.
end

define explain
  if $argc == 1
    eval "shell sh \"$VMSIM_FOLDER/view.sh\" explain %u", (unsigned) ($arg0)
  else
    echo Write it as: explain ADDRESS, with no spaces in the address.\n
  end
end
document explain
explain ADDRESS: print how the tables translate a simulated address.
end

break mmu_translate if (int) vmsim_pause
