// verdict: false
// flags: --engine template --arithmetic ideal -k 1 -d 2
// The guard depends on differences alone, so a Gram matrix over the variables would be singular.
void reach_error(void);
int __VERIFIER_nondet_int(void);

int main(void) {
  long boat_x = __VERIFIER_nondet_int(), boat_y = __VERIFIER_nondet_int();
  long buoy_x = boat_x, buoy_y = boat_y;
  while ((boat_x - buoy_x) * (boat_x - buoy_x) + (boat_y - buoy_y) * (boat_y - buoy_y) < 4000000000) {
    boat_x += 3;
    boat_y += 2;
    buoy_x += 1;
    buoy_y += 3;
  }
  reach_error();
}
