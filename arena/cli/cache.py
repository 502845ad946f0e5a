import shutil

import typer

app = typer.Typer(help="Inspect or clear the cache.", rich_markup_mode=None)


@app.callback(invoke_without_command=True)
def _default(context: typer.Context) -> None:
    if context.invoked_subcommand is None:
        info()


@app.command()
def info() -> None:
    """Show where the cache is and what it holds."""
    from arena.runner.jobs.cache import contents_of, jobs_folder

    contents = contents_of(jobs_folder())
    contents["total"] = sum(n for n, _ in contents.values()), sum(b for _, b in contents.values())
    print(jobs_folder())
    for step, (results, size) in contents.items():
        print(f"  {step:<24}{results:>9,} results {size / 1e6:>10,.1f} MB")


@app.command()
def clear() -> None:
    """Remove everything cached. Results and the MLflow store are not touched."""
    from arena.runner.jobs.cache import jobs_folder

    if jobs_folder().exists():
        shutil.rmtree(jobs_folder())
    print(f"Cleared {jobs_folder()}")
