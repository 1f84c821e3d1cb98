"""What a worker reports, for the fake binary to repeat."""
PASS = {"verdict": "pass", "message": ""}


def report(verdict, kind, wording, *values, **facts):
    return {"verdict": verdict, "message": wording.format(*values),
            "record": {"kind": kind, "wording": wording, "values": values, **facts}}


def wrong(api="GL", wrong_texels=100, **facts):
    return report("fail", "wrong_data", "{} read wrong data from {}", api, "the image", api=api,
                  wrong_texels=wrong_texels, texels=100, **facts)


def raised(came, due="GL_INVALID_VALUE"):
    return report("fail", "wrong_error", "{} raised {}, where {} is due", "a large import", came, due, api="GL",
                  call="a large import", came=came, due=due)


def lacks(capability, format_name="RGBA8"):
    return report("skip", "missing", "{} does not list {} for GL_{}", "gl", capability, format_name,
                  capability=capability)


def warns(text):
    return report("warn", "suspect", text)
