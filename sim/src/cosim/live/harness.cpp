// Ticks the harness until it finishes.
#include "Vharness.h"
#include "verilated.h"

int main() {
    VerilatedContext context;
    // Verilator has no X. A register without a power-up value starts from seeded noise instead.
    context.randReset(2);
    context.randSeed(1);
    Vharness harness{&context};
    for (bool tick = false; !context.gotFinish(); tick = !tick) {
        harness.live_tick = tick;
        harness.eval();
    }
    harness.final();
}
