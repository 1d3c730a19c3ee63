// Ticks the trace player until it finishes.
#include "Vplayer.h"
#include "verilated.h"

int main() {
    VerilatedContext context;
    // Verilator has no X. A register without a power-up value starts from seeded noise instead.
    context.randReset(2);
    context.randSeed(1);
    Vplayer player{&context};
    for (bool tick = false; !context.gotFinish(); tick = !tick) {
        player.player_tick = tick;
        player.eval();
    }
    player.final();
}
