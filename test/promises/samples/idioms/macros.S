/* Assembly calls C, and C calls assembly */
#define ENTRY(name) .globl name; name:
#define END(name) .size name, . - name
ENTRY(trap_entry)
.Lagain:
	call do_trap
	jnz .Lagain
	ret
END(trap_entry)
ENTRY(switch_to)
	jmp finish_switch
END(switch_to)
