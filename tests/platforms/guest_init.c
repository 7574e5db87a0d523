/* The first process of the emulated machine: runs /program, prints its status, and powers off. */
#define _DEFAULT_SOURCE
#include <stdio.h>
#include <sys/mount.h>
#include <sys/reboot.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

int main(void) {
    int status = -1;
    if (mount("proc", "/proc", "proc", 0, NULL) != 0) perror("mount /proc");
    pid_t child = fork();
    if (child == 0) {
        execl("/program", "program", (char *)NULL);
        perror("/program");
        _exit(127);
    }
    if (child > 0) waitpid(child, &status, 0);
    printf("the program's wait status: %d\n", status);
    fflush(stdout);
    tcdrain(STDOUT_FILENO);
    return reboot(RB_POWER_OFF);
}
