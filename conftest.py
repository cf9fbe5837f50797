"""nbval has no option for a kernel's address, and `make test` starts two kernels at a time."""


def pytest_configure(config):
    if config.getoption("nbval", default=False):
        import nbval.kernel
        from companion.kernels import private_address
        from jupyter_client import KernelManager

        nbval.kernel.KernelManager = lambda **options: KernelManager(**options, **private_address())
