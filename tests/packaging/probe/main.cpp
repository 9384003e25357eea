void print_states(const char* model);

int main(int argc, char** argv) { print_states(argv[argc - 1]); }
