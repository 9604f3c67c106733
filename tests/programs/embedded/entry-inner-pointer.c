// verdict: unknown
// flags: --entry second
// report: write a harness
struct node { struct node *next; int value; };
void second(struct node *list) { if (list && list->next && list->next->value) reach_error(); }
