owner: timed
