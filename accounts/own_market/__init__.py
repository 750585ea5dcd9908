"""The securities, series and prices that a firm sent and the desk lacks. They are that firm's alone."""
