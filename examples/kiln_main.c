// Drives the controller of docs/deploying.md: the kiln is fired for 10 steps, and its door is open in the fifth.
#include "kiln.h"
#include <stdio.h>

int main(void)
{
    Kiln_state state;
    Kiln_outputs out;
    int heated = 0, fanned = 0;
    Kiln_init(&state);
    for (int step = 0; step < 1000; step++) {
        const Kiln_inputs in = {.firing = step < 10, .doorOpen = step == 4, .temp = Kiln_temp_WARM};
        Kiln_step(&state, &in, &out);
        heated += out.heater;
        fanned += out.fan;
    }
    printf("heater: %d steps, fan: %d steps\n", heated, fanned);
    return 0;
}
