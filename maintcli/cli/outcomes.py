"""What `maint check` and `maint verify` found, in words."""

from maintcli import runner
from maintcli.cli import messages
from maintcli.runner import Plan
from maintcli.verify.differences import Outcome
from maintcli.wording import counted, listing

MOST_DIFFERENCES = 200


def of_check(plan: Plan, debug: bool) -> bool:
    """Whether every analysis could be checked."""
    jobs = plan.base.jobs
    for name, sources in (("The plant", plan.base.records), *((job.id, job.records) for job in jobs)):
        for source in sources:
            messages.say("\n  ".join((f"{name} reads {source.file}.", *source.notes)))
    for warning in (*runner.case_warnings(plan), *(f"{job.id}: {text}" for job in jobs for text in job.warnings)):
        messages.warning(warning)
    broken = {job.id: job.work for job in jobs if isinstance(job.work, Exception)}
    for name, error in broken.items():
        if debug:
            messages.traceback(error)
        messages.error(f"{name} cannot be checked. {runner.describe(error)}")
    if not broken:
        later = " The names of required metrics are checked when it runs." if plan.demands else ""
        messages.say(f"{plan.case.path} is valid. It asks for {', '.join(job.id for job in jobs)}.{later}")
    return not broken


def of_verify(outcome: Outcome) -> None:
    differences = outcome.differences
    if outcome.versions:
        messages.say(f"The versions differ: {listing(outcome.versions, 20)}. Wording is not compared.")
    for line in differences[:MOST_DIFFERENCES]:
        messages.say(line)
    within = f"to a relative tolerance of {outcome.tolerance:.0e}".replace("e-0", "e-")
    if differences:
        cut = f" The first {MOST_DIFFERENCES} are shown." if len(differences) > MOST_DIFFERENCES else ""
        messages.say(f"NOT verified against {outcome.case}: {counted(len(differences), 'difference')}, {within}.{cut}")
        return
    if outcome.failed:
        messages.warning(f"{listing(outcome.failed)} failed then, and fails now.")
    numbers = counted(outcome.numbers, "number")
    messages.say(f"Verified against {outcome.case}: the files are unchanged, and {numbers} agree {within}.")
